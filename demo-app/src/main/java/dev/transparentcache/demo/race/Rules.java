package dev.transparentcache.demo.race;

/**
 * What the dashboard lets one choose.
 *
 * @param writePercent the share of visits that write
 * @param outsideWrites whether some of those bypass Hibernate
 */
record Rules(int writePercent, boolean outsideWrites, int maxStalenessMillis, int rounds) {}
