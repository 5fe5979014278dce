package dev.transparentcache.internal.shared;

import dev.transparentcache.internal.settings.BadSetting;
import dev.transparentcache.internal.settings.RedisSettings;
import java.util.ServiceLoader;

/** Finds the optional module. */
public final class SharedTiers {
  private SharedTiers() {}

  /** Throws {@link BadSetting} if the settings ask for a tier that is not there. */
  public static SharedTier open(SharedTier.Parts parts) {
    RedisSettings settings = parts.settings().redis();
    if (settings == null) {
      return SharedTier.NONE;
    }
    return ServiceLoader.load(SharedTier.Provider.class, SharedTiers.class.getClassLoader())
        .findFirst()
        .orElseThrow(
            () ->
                new BadSetting(
                    RedisSettings.URI_KEY
                        + " is set, but the dependency dev.transparentcache:transparent-cache-redis"
                        + " is missing"))
        .open(settings, parts);
  }
}
