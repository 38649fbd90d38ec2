/** The package's public types. They import nothing, so that nothing internal is published. */

export interface ServerOptions {
  /** Default 5432; 0 takes a free one. */
  port?: number;
  /** Default `127.0.0.1`. Any but a loopback address needs a password. */
  host?: string;
  /** The data directory, which is made if need be. Without one, data is kept only in memory. */
  data?: string;
  /** The size of the worker pool. Default: the cores available. */
  workers?: number;
  /** For cached tables and queries together: bytes, or a size such as `'512MB'`. */
  memoryLimit?: number | string;
  /** The password of the user `postgres`. Default: the environment's `MIDAS_PASSWORD`. */
  password?: string;
  /** The paths of a PEM certificate and its key. With them, the server offers TLS. */
  tlsCert?: string;
  tlsKey?: string;
}

export interface Server {
  /** Such as `postgres://postgres@127.0.0.1:5432/postgres`. It never holds the password. */
  readonly url: string;
  /** Ends every connection, rolls back what is open, saves the rest, and frees all that it held. */
  close(): Promise<void>;
}
