<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>unbraid</groupId>
  <artifactId>tasklist-host</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <description>The libraries that Webapps.java runs on: Camunda 7's web applications, its REST API and H2.</description>

  <properties>
    <engine.name>camunda</engine.name>
    <engine.version>7.24.0</engine.version>
  </properties>

  <profiles>
    <profile>
      <id>operaton</id>
      <properties>
        <engine.name>operaton</engine.name>
        <engine.version>1.0.3</engine.version>
      </properties>
    </profile>
  </profiles>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-dependencies</artifactId>
        <version>3.5.5</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.${engine.name}.bpm.springboot</groupId>
      <artifactId>${engine.name}-bpm-spring-boot-starter-webapp</artifactId>
      <version>${engine.version}</version>
    </dependency>
    <dependency>
      <groupId>org.${engine.name}.bpm.springboot</groupId>
      <artifactId>${engine.name}-bpm-spring-boot-starter-rest</artifactId>
      <version>${engine.version}</version>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-jdbc</artifactId>
    </dependency>
    <dependency>
      <groupId>com.h2database</groupId>
      <artifactId>h2</artifactId>
    </dependency>
  </dependencies>
</project>
