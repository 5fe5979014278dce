<?xml version="1.0" encoding="UTF-8"?>
<persistence xmlns="https://jakarta.ee/xml/ns/persistence" version="3.0">
  <persistence-unit name="books">
    <class>example.Book</class>
    <properties>
      <property name="hibernate.cache.region.factory_class"
                value="dev.transparentcache.hibernate.TransparentRegionFactory"/>
      <property name="hibernate.hbm2ddl.auto" value="create-only"/>
    </properties>
  </persistence-unit>
</persistence>
