/** The bookshop: ordinary Spring Data code that knows nothing of any cache. */
@NullMarked
package dev.transparentcache.demo.shop;

import org.jspecify.annotations.NullMarked;
