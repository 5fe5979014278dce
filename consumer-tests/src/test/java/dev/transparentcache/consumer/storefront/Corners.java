package dev.transparentcache.consumer.storefront;

import dev.transparentcache.consumer.library.Books;
import dev.transparentcache.web.CachedResponse;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.Ordered;
import org.springframework.web.bind.annotation.CrossOrigin;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

/** The storefront, with less usual handlers, interceptors and filters. */
@Configuration(proxyBeanMethods = false)
@Import({Storefront.class, Corners.Handlers.class, Corners.Service.class, Corners.Ordinary.class})
public class Corners {
  private static final ThreadLocal<String> CUSTOMER = new ThreadLocal<>();
  private static final ThreadLocal<String> TENANT = new ThreadLocal<>();
  private static final String CERTIFICATE = "jakarta.servlet.request.X509Certificate";
  public static final AtomicBoolean FAILING = new AtomicBoolean();
  public static final AtomicInteger RUNS = new AtomicInteger();

  /** Stands for the container, which sets the attribute for a client's certificate. */
  @Bean
  FilterRegistrationBean<Filter> certificates() {
    FilterRegistrationBean<Filter> filter =
        new FilterRegistrationBean<>(
            (request, response, chain) -> {
              HttpServletRequest http = (HttpServletRequest) request;
              request.setAttribute(CERTIFICATE, http.getHeader("X-Subject"));
              if (http.getHeader("X-Nonce") != null) {
                ((HttpServletResponse) response)
                    .addHeader("Content-Security-Policy", "nonce-" + http.getHeader("X-Nonce"));
              }
              TENANT.set(http.getHeader("X-Tenant"));
              try {
                chain.doFilter(request, response);
              } finally {
                TENANT.remove();
              }
            });
    filter.setOrder(0);
    return filter;
  }

  @Bean
  WebMvcConfigurer interceptors() {
    return new WebMvcConfigurer() {
      @Override
      public void addInterceptors(InterceptorRegistry registry) {
        registry
            .addInterceptor(
                new HandlerInterceptor() {
                  @Override
                  public boolean preHandle(
                      HttpServletRequest request, HttpServletResponse response, Object handler) {
                    Collections.list(request.getHeaderNames()).forEach(request::getHeader);
                    return true;
                  }
                })
            .addPathPatterns("/corner/logged");
        registry
            .addInterceptor(
                new HandlerInterceptor() {
                  @Override
                  public boolean preHandle(
                      HttpServletRequest request, HttpServletResponse response, Object handler) {
                    CUSTOMER.set(request.getHeader("X-Customer"));
                    return true;
                  }
                })
            .addPathPatterns("/corner/logged", "/corner/unlogged", "/corner/cors");
        registry
            .addInterceptor(
                new HandlerInterceptor() {
                  @Override
                  public boolean preHandle(
                      HttpServletRequest request, HttpServletResponse response, Object handler) {
                    response.setStatus(FAILING.get() ? 403 : 200);
                    return !FAILING.get();
                  }
                })
            .addPathPatterns("/corner/last")
            .order(Ordered.LOWEST_PRECEDENCE);
      }
    };
  }

  public static class Tenants implements CurrentTenantIdentifierResolver<String> {
    @Override
    public String resolveCurrentTenantIdentifier() {
      return TENANT.get() == null ? "none" : TENANT.get();
    }

    @Override
    public boolean validateExistingCurrentSessions() {
      return false;
    }
  }

  @RestController
  static class Ordinary {
    @GetMapping("/ordinary/forward")
    ModelAndView forward() {
      return new ModelAndView("forward:/shop/secured/1");
    }

    @GetMapping("/ordinary/streamed")
    StreamingResponseBody streamed() {
      return out -> out.write("Emma".getBytes(StandardCharsets.UTF_8));
    }
  }

  public static class Service {
    private final Books books;

    Service(Books books) {
      this.books = books;
    }

    @Cacheable({"first", "second"})
    public String twice(long id) {
      RUNS.incrementAndGet();
      return books.findById(id).orElseThrow().getTitle();
    }

    @Cacheable(cacheNames = "titles", unless = "#result == null")
    public String title(long id) {
      return books.findById(id).map(book -> book.getTitle()).orElse(null);
    }

    @CachePut(cacheNames = "titles", key = "#p0")
    public String put(long id, String title) {
      return title;
    }
  }

  @RestController
  @RequestMapping("/corner")
  @CachedResponse
  static class Handlers {
    private final Books books;

    Handlers(Books books) {
      this.books = books;
    }

    @GetMapping("/logged")
    String logged() {
      return title() + " for " + CUSTOMER.get();
    }

    @GetMapping("/unlogged")
    String unlogged() {
      return logged();
    }

    @GetMapping("/cors")
    @CrossOrigin
    String cors() {
      return logged();
    }

    @GetMapping("/tenant")
    @CachedResponse(value = CachedResponse.Audience.PROXIES, vary = "Accept-Language")
    String tenant() {
      return title() + " of " + TENANT.get();
    }

    @GetMapping("/declared")
    @CachedResponse(value = CachedResponse.Audience.PROXIES, tenantHeader = "X-Tenant")
    String declared() {
      return tenant();
    }

    @GetMapping("/large")
    void large(HttpServletResponse response) throws IOException {
      response.getWriter().write(title().repeat(500_000));
    }

    @GetMapping("/last")
    String last() {
      return title();
    }

    @GetMapping("/certificate")
    String certificate(@RequestAttribute(CERTIFICATE) Object subject) {
      return title() + " for " + subject;
    }

    @GetMapping("/range")
    String range(@RequestHeader("Range") String range) {
      return title() + " " + range;
    }

    @GetMapping("/star")
    @CachedResponse(vary = {"X-Subject", "*"})
    String star() {
      return title() + RUNS.incrementAndGet();
    }

    @GetMapping("/forward")
    ModelAndView forward() {
      return new ModelAndView("forward:/shop/secured/1");
    }

    @GetMapping("/streamed")
    Object streamed() {
      String title = title();
      return (StreamingResponseBody)
          out -> {
            java.util.concurrent.locks.LockSupport.parkNanos(200_000_000);
            out.write(title.getBytes(StandardCharsets.UTF_8));
          };
    }

    @GetMapping("/policy")
    String policy(HttpServletResponse response) {
      response.addHeader("Content-Security-Policy", "frame-ancestors 'none'");
      return title();
    }

    @GetMapping("/language")
    String language(HttpServletResponse response) {
      response.setLocale(Locale.GERMAN);
      return title();
    }

    @GetMapping("/failing")
    String failing() {
      String title = title();
      if (FAILING.get()) {
        throw new UnsupportedOperationException();
      }
      return title;
    }

    @ExceptionHandler(UnsupportedOperationException.class)
    String sorry() {
      return "sorry";
    }

    private String title() {
      return books.findById(1L).orElseThrow().getTitle();
    }
  }
}
