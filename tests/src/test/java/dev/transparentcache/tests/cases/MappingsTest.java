package dev.transparentcache.tests.cases;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.cases.Shop.Company;
import dev.transparentcache.tests.cases.Shop.LineId;
import dev.transparentcache.tests.cases.Shop.Product;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import jakarta.persistence.EntityGraph;
import jakarta.persistence.criteria.CriteriaBuilder;
import jakarta.persistence.criteria.CriteriaQuery;
import jakarta.persistence.criteria.Root;
import java.util.List;
import java.util.function.Consumer;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;

/** Each mapping feature follows all its tables, and survives an unrelated write to each of them. */
class MappingsTest extends OnTheShop {
  @Test
  void joinFetchOfAToOne() {
    assertFollowsProductAndCompany(
        app.hql("from Product p join fetch p.company where p.price < ?1", 25));
  }

  @Test
  void entityGraph() {
    assertFollowsProductAndCompany(
        app.read(
            session -> {
              EntityGraph<Product> graph = session.createEntityGraph(Product.class);
              graph.addAttributeNodes("company");
              return session
                  .createQuery("from Product where price < 25", Product.class)
                  .setHint("jakarta.persistence.fetchgraph", graph);
            }));
  }

  @Test
  void criteria() {
    assertFollowsProductAndCompany(
        app.read(
            session -> {
              CriteriaBuilder builder = session.getCriteriaBuilder();
              CriteriaQuery<Product> query = builder.createQuery(Product.class);
              Root<Product> product = query.from(Product.class);
              product.fetch("company");
              return session.createQuery(query.where(builder.lt(product.get("price"), 25)));
            }));
  }

  private void assertFollowsProductAndCompany(Read cheap) {
    survives(
            cheap,
            "update product set name = 'x' where id = 3",
            "update company set name = 'x' where id = 2")
        .follows(
            "update product set name = 'x' where id = 1",
            "update company set name = 'x' where id = 1",
            "update product set price = 1 where id = 5");
  }

  @Test
  void joinFetchOfACollection() {
    survives(
            app.hql("from Company c left join fetch c.products where c.name = ?1", "one"),
            "update product set name = 'x' where id = 3",
            "update company set name = 'x' where id = 2")
        .follows(
            "update product set name = 'x' where id = 1",
            "update product set company_id = 1 where id = 5",
            "update product set company_id = 2",
            "update company set name = 'one' where id = 3");
  }

  @Test
  void joinedInheritance() {
    survives(
            app.hql("from Payment where amount = ?1", 10),
            "update payment set amount = 98 where id = 3",
            "update card_payment set card = 'x' where id = 3",
            "update cash_payment set till = 9 where id = 4")
        .follows(
            "update card_payment set card = 'x' where id = 1",
            "update cash_payment set till = 9 where id = 2",
            "update payment set amount = 10 where id = 4");
    survives(app.hql("from CardPayment where card = ?1", "visa"), "update payment set amount = 0")
        .follows(
            "update card_payment set card = 'visa' where id = 3",
            "update payment set amount = 1 where id = 3");
  }

  @Test
  void secondaryTable() {
    survives(
            app.hql("from Customer where name = ?1", "ada"),
            "update profile set bio = 'x' where id = 2",
            "update customer set name = 'x' where id = 2")
        .follows(
            "update profile set bio = 'x' where id = 1",
            "delete from profile",
            "insert into profile (id, bio) values (1, 'y')");
  }

  @Test
  void manyToMany() {
    survives(
            app.hql("from Product p join fetch p.tags t where t.label = ?1", "red"),
            "update product set name = 'x' where id = 3",
            "update tag set label = 'x' where id = 2",
            "insert into product_tag (product_id, tag_id) values (5, 3)")
        .follows(
            "insert into product_tag (product_id, tag_id) values (5, 1)",
            "delete from product_tag where product_id = 1",
            "update tag set label = 'red' where id = 3",
            "update product set name = 'x' where id = 2");
  }

  @Test
  void softDelete() {
    survives(
            app.hql("from Note where topic = ?1", 1), "update note set deleted = true where id = 3")
        .follows("update note set deleted = false where id = 2")
        .follows(
            "a removal",
            () ->
                app.factory()
                    .inTransaction(session -> session.remove(session.find(Shop.Note.class, 1))));
  }

  @Test
  void compositeKeys() {
    survives(
            app.hql("select amount from Line where id = ?1", new LineId(1, 2)),
            "update line set amount = 0 where (batch, pos) in ((1, 1), (2, 1))")
        .follows("update line set amount = 0 where (batch, pos) = (1, 2)");
    survives(
            app.hql(
                "select s.id, l.amount from Shipment s join s.line l where s.carrier = ?1", "x"),
            "update line set amount = 1 where (batch, pos) <> (1, 1)",
            "update shipment set carrier = 'z' where id = 2")
        .follows(
            "update line set amount = 1 where (batch, pos) = (1, 1)",
            "update shipment set carrier = 'x' where id = 3");
  }

  @Test
  void formula() {
    survives(
            app.hql("from Line where amount = ?1", 5),
            "delete from shipment where id = 2",
            "update line set amount = 9 where batch = 2",
            "update shipment set carrier = 'z'")
        .follows(
            "update shipment set line_batch = 1 where id = 3", "delete from shipment where id = 1");
  }

  @Test
  void subselect() {
    survives(
            app.hql("from Bargain where seller = ?1", "one"),
            "update product set name = 'x' where id > 2",
            "update company set name = 'x' where id = 2")
        .follows(
            "update product set price = 99 where id = 1",
            "update company set name = 'one' where id = 2");
  }

  @Test
  void restriction() {
    survives(
            app.hql("from Offer where id = ?1", 1),
            "insert into recall values (2)",
            "insert into offer values (9)")
        .follows("insert into recall values (1)", "delete from recall");
  }

  @Test
  void notExistsAndViews() {
    app.writeOutside(
        "create view untagged as select p.id from product p where not exists (select 1 from"
            + " product_tag t where t.product_id = p.id)");
    app.sql("select id from untagged").follows("delete from product_tag where product_id = 1");
    app.hql("select id from Product p where p.tags is empty")
        .follows("delete from product_tag where product_id = 2");
  }

  @Test
  void aHitHasWholeEntitiesEvenIfTheFillFoundThemLoaded() {
    for (String layout : List.of("FULL", "SHALLOW")) {
      try (App other =
          Shop.builder()
              .signatures(mode)
              .set("hibernate.cache.query_cache_layout", layout)
              .start()) {
        other.writeOutside(Shop.ROWS);
        for (String hql :
            List.of(
                "from Product p join fetch p.company",
                "from Company c left join fetch c.products",
                "from Payment")) {
          assertWholeAfter(other, hql, session -> {});
          assertWholeAfter(
              other,
              hql,
              session -> {
                session.find(Product.class, 1);
                Hibernate.initialize(session.find(Company.class, 1).products);
                session.find(Shop.Payment.class, 1);
              });
          assertWholeAfter(
              other,
              hql,
              session -> {
                session.getReference(Product.class, 1);
                session.getReference(Company.class, 2);
                session.getReference(Shop.Payment.class, 1);
              });
        }
      }
    }
  }

  private static void assertWholeAfter(App on, String hql, Consumer<Session> loading) {
    on.factory().getCache().evictAllRegions();
    Read read = on.hql(hql);
    on.factory()
        .inSession(
            session -> {
              loading.accept(session);
              read.run(session);
            });
    read.assertHit();
  }

  @Test
  void theFillersOwnCopyOfAnEntityIsNotCached() {
    Read read = app.hql("from Product where id = 1");
    app.factory()
        .inSession(
            session -> {
              session.find(Product.class, 1).name = "never saved";
              app.write("update product set price = 11 where id = 1");
              read.run(session);
            });
    assertThat(read.assertHit().uncached()).containsExactly("[1 a 11 lazy lazy]");
  }
}
