const ITEM = 'flightcast.key';

// Session storage: the key survives a reload, and is gone when the tab closes.
export const storedKey = () => sessionStorage.getItem(ITEM);
export const storeKey = (key: string) => sessionStorage.setItem(ITEM, key);
export const forgetKey = () => sessionStorage.removeItem(ITEM);

export function authorization(key = storedKey()): Record<string, string> {
  return key ? { authorization: `Bearer ${key}` } : {};
}
