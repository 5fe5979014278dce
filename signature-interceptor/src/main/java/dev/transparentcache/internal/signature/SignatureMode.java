package dev.transparentcache.internal.signature;

/** Which kinds of query signature are used. */
public enum SignatureMode {
  AUTO,
  PREDICATE,
  BLOOM,
  TABLE
}
