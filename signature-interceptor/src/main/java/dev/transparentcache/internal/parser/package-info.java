/** Turns SQL text into a query of the signature algebra. JSqlParser's tree stays in here. */
@NullMarked
package dev.transparentcache.internal.parser;

import org.jspecify.annotations.NullMarked;
