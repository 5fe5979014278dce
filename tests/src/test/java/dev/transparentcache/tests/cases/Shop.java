package dev.transparentcache.tests.cases;

import dev.transparentcache.tests.support.App;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.SecondaryTable;
import jakarta.persistence.Table;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Supplier;
import org.hibernate.Hibernate;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.Immutable;
import org.hibernate.annotations.OnDelete;
import org.hibernate.annotations.OnDeleteAction;
import org.hibernate.annotations.ParamDef;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SoftDelete;
import org.hibernate.annotations.Subselect;

/** One mapping with each of the features that hide a table or a value from a query's text. */
final class Shop {
  static final String[] ROWS = {
    "delete from product_tag; delete from tag; delete from company; delete from product;"
        + " delete from card_payment; delete from cash_payment; delete from payment;"
        + " delete from profile; delete from customer; delete from note; delete from shipment;"
        + " delete from line; delete from recall; delete from offer; delete from doc",
    "insert into company (id, name) values (1, 'one'), (2, 'two'), (3, 'three'); insert into"
        + " product (id, company_id, name, price) values (1, 1, 'a', 10), (2, 1, 'b', 20), (3, 2,"
        + " 'c', 30), (4, 2, 'd', 40), (5, 3, 'e', 50); insert into tag (id, label) values (1,"
        + " 'red'), (2, 'blue'), (3, 'green'); insert into product_tag (product_id, tag_id) values"
        + " (1, 1), (2, 1), (3, 2), (4, 3); insert into payment (id, amount) values (1, 10), (2,"
        + " 10), (3, 99), (4, 99); insert into card_payment (id, card) values (1, 'visa'), (3,"
        + " 'amex'); insert into cash_payment (id, till) values (2, 1), (4, 2); insert into"
        + " customer (id, name) values (1, 'ada'), (2, 'bob'); insert into profile (id, bio) values"
        + " (1, 'first'), (2, 'second'); insert into note (id, topic, deleted) values (1, 1,"
        + " false), (2, 1, true), (3, 2, false); insert into line (batch, pos, amount) values (1,"
        + " 1, 5), (1, 2, 6), (2, 1, 7); insert into shipment (id, line_batch, line_pos, carrier)"
        + " values (1, 1, 1, 'x'), (2, 1, 2, 'y'), (3, 2, 1, 'y'); insert into offer (id) values"
        + " (1), (2), (3); insert into doc (id, owner, code, body, written, marks) select i, 1 + i"
        + " % 2, 'c' || i, '\\x0102', '2020-01-01', array[1, i] from generate_series(1, 7) i"
  };

  private Shop() {}

  static App.Builder builder() {
    return App.with("create table recall (offer_id int)")
        .entities(
            Company.class,
            Product.class,
            Tag.class,
            Payment.class,
            CardPayment.class,
            CashPayment.class,
            Customer.class,
            Note.class,
            Line.class,
            Shipment.class,
            Offer.class,
            Bargain.class,
            Doc.class)
        .set("hibernate.query.in_clause_parameter_padding", "true");
  }

  /** A lazy association shows only if it was fetched, so a hit that lacks it differs. */
  private static String ifFetched(Object association) {
    if (!Hibernate.isInitialized(association)) {
      return "lazy";
    }
    return association instanceof Collection<?> elements
        ? elements.stream()
            .map(element -> element instanceof Product p ? p.name() : element.toString())
            .sorted()
            .toList()
            .toString()
        : String.valueOf(association);
  }

  @Entity(name = "Company")
  static class Company {
    @Id int id;
    String name;

    @OneToMany(mappedBy = "company")
    Set<Product> products = new HashSet<>();

    @Override
    public String toString() {
      return id + " " + name + " " + ifFetched(products);
    }
  }

  @Entity(name = "Product")
  static class Product {
    @Id int id;
    String name;
    int price;

    @ManyToOne(fetch = FetchType.LAZY)
    @OnDelete(action = OnDeleteAction.CASCADE)
    Company company;

    @ManyToMany
    @JoinTable(
        name = "product_tag",
        joinColumns = @JoinColumn(name = "product_id"),
        inverseJoinColumns = @JoinColumn(name = "tag_id"))
    Set<Tag> tags = new HashSet<>();

    String name() {
      return name;
    }

    @Override
    public String toString() {
      return id + " " + name + " " + price + " " + ifFetched(company) + " " + ifFetched(tags);
    }
  }

  @Entity(name = "Tag")
  static class Tag {
    @Id int id;
    String label;

    @Override
    public String toString() {
      return label;
    }
  }

  @Entity(name = "Payment")
  @Inheritance(strategy = InheritanceType.JOINED)
  static class Payment {
    @Id int id;
    int amount;

    @Override
    public String toString() {
      return id + " " + amount;
    }
  }

  @Entity(name = "CardPayment")
  @Table(name = "card_payment")
  static class CardPayment extends Payment {
    String card;

    @Override
    public String toString() {
      return super.toString() + " by " + card;
    }
  }

  @Entity(name = "CashPayment")
  @Table(name = "cash_payment")
  static class CashPayment extends Payment {
    int till;

    @Override
    public String toString() {
      return super.toString() + " at " + till;
    }
  }

  @Entity(name = "Customer")
  @SecondaryTable(name = "profile")
  static class Customer {
    @Id int id;
    String name;

    @Column(table = "profile")
    String bio;

    @Override
    public String toString() {
      return name + " " + bio;
    }
  }

  @Entity(name = "Note")
  @SoftDelete
  static class Note {
    @Id int id;
    int topic;

    @Override
    public String toString() {
      return id + " " + topic;
    }
  }

  @Embeddable
  record LineId(int batch, int pos) implements Serializable {}

  @Entity(name = "Line")
  static class Line {
    @EmbeddedId LineId id;
    int amount;

    @Formula("(select count(*) from shipment s where s.line_batch = batch and s.line_pos = pos)")
    long shipments;

    @Override
    public String toString() {
      return id + " " + amount + " " + shipments;
    }
  }

  @Entity(name = "Shipment")
  static class Shipment {
    @Id int id;
    String carrier;

    @ManyToOne(fetch = FetchType.LAZY)
    Line line;

    @Override
    public String toString() {
      return id + " " + carrier + " " + ifFetched(line);
    }
  }

  @Entity(name = "Offer")
  @SQLRestriction("not exists (select 1 from recall r where r.offer_id = id)")
  static class Offer {
    @Id int id;

    @Override
    public String toString() {
      return "offer " + id;
    }
  }

  @Entity(name = "Bargain")
  @Immutable
  @Subselect(
      "select p.id, p.name, c.name as seller from product p join company c on c.id = p.company_id"
          + " where p.price < 35")
  static class Bargain {
    @Id int id;
    String name;
    String seller;

    @Override
    public String toString() {
      return name + " from " + seller;
    }
  }

  public static final class CurrentOwner implements Supplier<Integer> {
    static volatile int owner;

    @Override
    public Integer get() {
      return owner;
    }
  }

  record Code(String text) {}

  public static final class CodeConverter implements AttributeConverter<Code, String> {
    static volatile String unreadable = "";

    @Override
    public String convertToDatabaseColumn(Code code) {
      return code == null ? null : code.text();
    }

    @Override
    public Code convertToEntityAttribute(String text) {
      if (unreadable.equals(text)) {
        throw new IllegalStateException("unreadable");
      }
      return text == null ? null : new Code(text);
    }
  }

  @Entity(name = "Doc")
  @FilterDef(
      name = "mine",
      parameters = @ParamDef(name = "owner", type = Integer.class, resolver = CurrentOwner.class))
  @FilterDef(name = "theirs", parameters = @ParamDef(name = "owner", type = Integer.class))
  @Filter(name = "mine", condition = "owner = :owner")
  @Filter(name = "theirs", condition = "owner = :owner")
  static class Doc {
    @Id int id;
    int owner;

    @Convert(converter = CodeConverter.class)
    Code code;

    byte[] body;
    Date written;
    int[] marks;

    @Override
    public String toString() {
      return Arrays.deepToString(new Object[] {id, owner, code, body, written, marks});
    }
  }
}
