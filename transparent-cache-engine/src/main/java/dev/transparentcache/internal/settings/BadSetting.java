package dev.transparentcache.internal.settings;

/** Names the setting that is wrong, and says what it should be. */
public final class BadSetting extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public BadSetting(String message) {
    super(message);
  }
}
