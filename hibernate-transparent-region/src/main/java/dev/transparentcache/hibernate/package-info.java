/** The public API of Transparent Cache. Every other package is internal. */
@NullMarked
package dev.transparentcache.hibernate;

import org.jspecify.annotations.NullMarked;
