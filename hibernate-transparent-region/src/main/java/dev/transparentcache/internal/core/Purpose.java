package dev.transparentcache.internal.core;

import dev.transparentcache.internal.parser.QueryParser;
import dev.transparentcache.internal.signature.SignatureMode;

/**
 * What a statement is planned for.
 *
 * @param keysKnownFirst a bloom signature's keys can be fetched before the statement runs
 */
public record Purpose(QueryParser.Use use, boolean keysKnownFirst) {
  public static final Purpose GENERATED_QUERY = new Purpose(new QueryParser.Use(true, null), true);
  public static final Purpose NATIVE_QUERY = new Purpose(new QueryParser.Use(false, null), true);
  public static final Purpose ENTITY = new Purpose(new QueryParser.Use(false, null), false);

  SignatureMode mode(SignatureMode configured) {
    return keysKnownFirst || configured == SignatureMode.TABLE
        ? configured
        : SignatureMode.PREDICATE;
  }
}
