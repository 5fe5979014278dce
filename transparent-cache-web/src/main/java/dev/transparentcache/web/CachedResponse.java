package dev.transparentcache.web;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Keeps a handler's response to GET until one of the selects behind it changes. Until then a
 * request gets the stored body or a 304, after all filters and interceptors and without the handler
 * running.
 *
 * <p>A request with a user or a session always runs the handler, and gets only the ETag. So does a
 * response that sets a cookie or holds a CSRF token, and a handler with method security.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface CachedResponse {
  /** Who may reuse the response without asking. */
  Audience value() default Audience.SERVER;

  /**
   * Request headers that the response depends on. Those that Spring MVC, an interceptor or the
   * handler reads are found without this; name those that a servlet filter reads.
   */
  String[] vary() default {};

  /**
   * The request header that tells the tenant or the database role, such as {@code Host}. Without
   * it, a response that depends on either is never public.
   */
  String tenantHeader() default "";

  /** Each includes those before it. */
  enum Audience {
    /** Every request reaches the application, so the response is as fresh as a query. */
    SERVER,
    /** The response is public, and proxies may keep it. They are sent a purge when it changes. */
    PROXIES,
    /**
     * Browsers may keep it too. Fetch it through the module's script, which bounds its staleness.
     */
    BROWSERS
  }
}
