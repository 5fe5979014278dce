/** What the engine asks of a tier that nodes share. The Redis module provides one. */
@NullMarked
package dev.transparentcache.internal.shared;

import org.jspecify.annotations.NullMarked;
