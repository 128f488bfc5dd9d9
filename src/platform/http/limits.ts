/** The largest JSON body or gRPC message. Uploads are streamed and have their own limit. */
export const BODY_LIMIT_BYTES = 4 * 1024 * 1024;
