/** Starts the demo and its database. */
@NullMarked
package dev.transparentcache.demo;

import org.jspecify.annotations.NullMarked;
