import { useMutation } from '@tanstack/react-query';
import { client, queryClient } from '../api/client';
import { statusOf } from '../api/error';
import { authorization, storedKey, storeKey } from '../api/key';
import { Field } from '../ui/field';
import { Form, type FormValues } from '../ui/form';
import { Notice } from '../ui/notice';

const WRONG_KEY = 'This key is unknown or was revoked. Check that you copied all of it.';

async function signIn(values: FormValues): Promise<void> {
  const key = values.text('key') ?? '';
  // Anything else cannot travel in a header.
  if (!/^[ -~]+$/.test(key)) throw new Error(WRONG_KEY);
  try {
    await client.GET('/v1/access/me', { headers: authorization(key) });
  } catch (error) {
    throw statusOf(error) === 401 ? new Error(WRONG_KEY) : error;
  }
  storeKey(key);
  await queryClient.resetQueries();
}

export function SignIn() {
  const attempt = useMutation({ mutationFn: signIn });
  return (
    <div className="panel">
      <title>Sign in · Flightcast</title>
      <h1>Sign in</h1>
      {storedKey() && attempt.isIdle && <Notice tone="warn">Your key no longer works. Enter another.</Notice>}
      <Form onSubmit={attempt.mutate} error={attempt.error}>
        <Field
          label="API key"
          name="key"
          type="password"
          autoComplete="current-password"
          required
          autoFocus
          hint="It is kept in this tab until you close it or sign out."
        />
        <button className="primary" aria-busy={attempt.isPending}>
          Sign in
        </button>
      </Form>
      <p className="muted">
        No key? Whoever runs this service can make one with{' '}
        <code>flightcast keys create NAME --scopes admin</code>.
      </p>
    </div>
  );
}
