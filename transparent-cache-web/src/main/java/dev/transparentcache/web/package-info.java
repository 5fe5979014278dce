/** Caching the responses of Spring MVC, and sending changes to browsers. */
@NullMarked
package dev.transparentcache.web;

import org.jspecify.annotations.NullMarked;
