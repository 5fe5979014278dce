/** Statements, their plans for each session context, and their admission. */
@NullMarked
package dev.transparentcache.internal.plan;

import org.jspecify.annotations.NullMarked;
