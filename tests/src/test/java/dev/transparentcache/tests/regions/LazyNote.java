package dev.transparentcache.tests.regions;

import jakarta.persistence.Basic;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/** For {@link EnhancedEntityTest}. */
@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
class LazyNote implements EnhancedEntityTest.Titled {
  @Id int id;
  String title;

  @Basic(fetch = FetchType.LAZY)
  String body;

  @ManyToOne LazyNote reply;

  @Override
  public void retitle(String other) {
    title = other;
  }

  @Override
  public String toString() {
    return title;
  }
}
