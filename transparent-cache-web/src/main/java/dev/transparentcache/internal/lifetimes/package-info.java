/**
 * What proxies and browsers have been allowed to keep, and how they hear of a change. Knows no
 * servlets.
 */
@NullMarked
package dev.transparentcache.internal.lifetimes;

import org.jspecify.annotations.NullMarked;
