/** What Spring knows of the current web request. */
@NullMarked
package dev.transparentcache.internal.web;

import org.jspecify.annotations.NullMarked;
