import { codeOf, messageOf } from '../errors.js';

export const OUTAGE_NOTICE = 'The database is unreachable. Try again shortly.';

// Postgres classes 08 (connection) and 57P (shutdown, start-up), too many connections, and socket errors.
const OUTAGE_CODE =
  /^(08...|57P0[123]|53300|ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN)$/;
// The driver and TypeORM give these no code.
const OUTAGE_MESSAGE =
  /connection terminated|timeout exceeded when trying to connect|not queryable|query runner already released/i;

export function isDatabaseOutage(error: unknown): boolean {
  return OUTAGE_CODE.test(codeOf(error) ?? '') || OUTAGE_MESSAGE.test(messageOf(error));
}
