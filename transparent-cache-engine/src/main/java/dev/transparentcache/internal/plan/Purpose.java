package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.signature.SignatureMode;

/** What a statement is planned for. */
public enum Purpose {
  GENERATED_QUERY,
  NATIVE_QUERY,
  LOAD;

  /** Whether columns that are added to the select list go unnoticed. */
  boolean readsByPosition() {
    return this != NATIVE_QUERY;
  }

  /** A load by key gains nothing from a bloom signature that a predicate could replace. */
  SignatureMode mode(SignatureMode configured) {
    return this == LOAD && configured == SignatureMode.BLOOM ? SignatureMode.AUTO : configured;
  }
}
