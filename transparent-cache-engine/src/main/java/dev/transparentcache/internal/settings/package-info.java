/** The settings, and how they are read. */
@NullMarked
package dev.transparentcache.internal.settings;

import org.jspecify.annotations.NullMarked;
