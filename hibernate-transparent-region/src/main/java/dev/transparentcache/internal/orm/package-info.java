/** The hooks into Hibernate, and its regions. No other package touches Hibernate's internals. */
@NullMarked
package dev.transparentcache.internal.orm;

import org.jspecify.annotations.NullMarked;
