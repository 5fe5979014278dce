/** Runs the shop's code on the same traffic with no cache, the stock cache and ours. */
@NullMarked
package dev.transparentcache.demo.race;

import org.jspecify.annotations.NullMarked;
