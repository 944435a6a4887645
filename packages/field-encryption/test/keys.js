/** A raw key, which needs no stretching. */
export const key = (byte) => Buffer.alloc(32, byte)
