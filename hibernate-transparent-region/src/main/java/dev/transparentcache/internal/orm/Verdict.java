package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.settings.Settings;

/** Whether the application wants a select cached. */
sealed interface Verdict permits Choice, Verdict.Unchosen {
  /** Each names what would have the select cached, if anything would. */
  enum Unchosen implements Verdict {
    UNMARKED("it is not marked as cacheable; set " + Settings.PREFIX + "cache_all_queries=true"),
    QUERY_CACHE_OFF("the query cache is off; remove hibernate.cache.use_query_cache=false"),
    OPTED_OUT("a hint, its CacheMode or its entity opts out; remove that if it is not meant"),
    STREAMED("its result is streamed or scrolled; read it as a list"),
    COMPARES("Hibernate compares its result with the session's state; none is needed"),
    FAULT("the cache failed on it; see the log");

    private final String reason;

    Unchosen(String reason) {
      this.reason = reason;
    }

    String reason() {
      return reason;
    }
  }
}
