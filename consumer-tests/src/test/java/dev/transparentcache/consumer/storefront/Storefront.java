package dev.transparentcache.consumer.storefront;

import dev.transparentcache.consumer.library.Books;
import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCacheManager;
import dev.transparentcache.web.ChangeEvents;
import jakarta.persistence.EntityManagerFactory;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.springframework.boot.web.servlet.DelegatingFilterProxyRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.csrf.CookieCsrfTokenRepository;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;

/** What the library adds to cache computed values and responses, behind Spring Security. */
@Configuration(proxyBeanMethods = false)
@EnableWebSecurity
@EnableMethodSecurity
@Import({Prices.class, Pages.class, Storefront.Live.class})
public class Storefront {
  @Bean
  TransparentCacheManager cacheManager(EntityManagerFactory factory) {
    return new TransparentCacheManager(factory);
  }

  @Bean
  SecurityFilterChain security(HttpSecurity http) throws Exception {
    return http.authorizeHttpRequests(
            requests ->
                requests
                    .requestMatchers("/shop/members/**")
                    .authenticated()
                    .anyRequest()
                    .permitAll())
        .httpBasic(Customizer.withDefaults())
        .csrf(csrf -> csrf.csrfTokenRepository(new CookieCsrfTokenRepository()))
        .requestCache(cache -> cache.disable())
        .build();
  }

  @Bean
  DelegatingFilterProxyRegistrationBean securityFilter() {
    DelegatingFilterProxyRegistrationBean filter =
        new DelegatingFilterProxyRegistrationBean("springSecurityFilterChain");
    filter.setOrder(-100);
    return filter;
  }

  @Bean
  InMemoryUserDetailsManager users() {
    return new InMemoryUserDetailsManager(
        User.withUsername("one").password("{noop}1").roles("USER").build(),
        User.withUsername("two").password("{noop}2").roles("USER").build());
  }

  @Bean
  WebMvcConfigurer gate() {
    return new WebMvcConfigurer() {
      @Override
      public void addInterceptors(InterceptorRegistry registry) {
        registry.addInterceptor(
            new HandlerInterceptor() {
              @Override
              public boolean preHandle(
                  HttpServletRequest request, HttpServletResponse response, Object handler) {
                request.setAttribute("customer", "somebody");
                boolean refuses =
                    request.getRequestURI().contains("/gated/")
                        && request.getHeader("X-Key") == null;
                response.setStatus(refuses ? 403 : response.getStatus());
                return !refuses;
              }
            });
      }
    };
  }

  @RestController
  static class Live {
    private final Books books;
    private final TransparentCache cache;
    private final ChangeEvents events;

    Live(Books books, EntityManagerFactory factory, ChangeEvents events) {
      this.books = books;
      this.cache = TransparentCache.of(factory);
      this.events = events;
    }

    @GetMapping("/shop/live")
    SseEmitter novels() {
      return events.of(
          cache.subscribe(
              () ->
                  books.findByGenreOrderById("novel").stream()
                      .map(book -> new Pages.Line(book.getId(), book.getTitle()))
                      .toList(),
              Pages.Line::id));
    }
  }
}
