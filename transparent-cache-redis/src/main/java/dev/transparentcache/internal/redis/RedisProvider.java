package dev.transparentcache.internal.redis;

import dev.transparentcache.internal.settings.RedisSettings;
import dev.transparentcache.internal.shared.SharedTier;

/** What {@code ServiceLoader} finds. */
public final class RedisProvider implements SharedTier.Provider {
  @Override
  public SharedTier open(RedisSettings settings, SharedTier.Parts parts) {
    return new RedisTier(settings, parts);
  }
}
