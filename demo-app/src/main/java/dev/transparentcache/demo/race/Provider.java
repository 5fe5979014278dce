package dev.transparentcache.demo.race;

/** The caches that are compared. */
enum Provider {
  NONE,
  STOCK,
  TRANSPARENT
}
