/** Shows what the cache did for the shop, through its public API. */
@NullMarked
package dev.transparentcache.demo.insight;

import org.jspecify.annotations.NullMarked;
