import { useMutation, type UseMutationOptions } from '@tanstack/react-query';
import { type MouseEvent, useRef } from 'react';

/** A mutation that ignores a call while another is under way. `isPending` turns true too late for that. */
export function useSingleMutation<Result, Input>(options: UseMutationOptions<Result, Error, Input>) {
  const mutation = useMutation(options);
  const isUnderWay = useRef(false);
  const mutate: typeof mutation.mutate = (...call) => {
    if (isUnderWay.current) return;
    isUnderWay.current = true;
    mutation
      .mutateAsync(...call)
      // The mutation's own state holds the error.
      .catch(() => undefined)
      .finally(() => (isUnderWay.current = false));
  };
  return { ...mutation, mutate };
}

/** The second click of a double click, which may land on a button that has only just moved under the pointer. */
export const isRepeatedClick = ({ detail }: MouseEvent) => detail > 1;
