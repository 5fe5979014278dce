package dev.transparentcache.internal.report;

import java.util.Locale;

/** How one shape has profited from another. */
public enum ReuseWay {
  /** A hit was made of the other's rows. */
  COVERED("Answered from"),
  /** A miss fetched only what the other's rows lacked. */
  COMPLETED("Fetched only the rest of"),
  /** An entry was fetched along when the other missed. */
  PREFETCHED("Fetched along with");

  private final String phrase;

  ReuseWay(String phrase) {
    this.phrase = phrase;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  String phrase() {
    return phrase;
  }
}
