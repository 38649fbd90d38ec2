/** The package's public types. They import nothing, so that nothing internal is published. */

export interface ServerOptions {
  /** Default 5432; 0 takes a free one. */
  port?: number;
  /** Default `127.0.0.1`. Any but a loopback address needs a password. */
  host?: string;
  /** The data directory. Midas has no durable storage, and so refuses this option. */
  data?: string;
  /** The size of the worker pool. Default: the cores available. */
  workers?: number;
  /** For tables and queries together: bytes, or a size such as `'512MB'`. */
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
  /** Ends every connection, rolls back what is open, and frees the port, threads and memory. */
  close(): Promise<void>;
}
