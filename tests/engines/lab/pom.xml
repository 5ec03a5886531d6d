<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>unbraid</groupId>
  <artifactId>engine-host</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <description>The libraries that Engines.java runs on: the engine, its REST API, Spin, Groovy, JavaScript, Tomcat, Jersey and H2.</description>

  <properties>
    <engine.group>org.camunda.bpm.springboot</engine.group>
    <engine.starter>camunda-bpm-spring-boot-starter-rest</engine.starter>
    <engine.version>7.24.0</engine.version>
    <engine.name>camunda</engine.name>
  </properties>

  <profiles>
    <profile>
      <id>camunda</id>
      <activation><activeByDefault>true</activeByDefault></activation>
      <!-- Maven could not resolve Operaton's counterpart, so that engine runs without JSON variables. -->
      <dependencies>
        <dependency>
          <groupId>org.camunda.spin</groupId>
          <artifactId>camunda-spin-dataformat-json-jackson</artifactId>
          <version>${engine.version}</version>
        </dependency>
      </dependencies>
    </profile>
    <profile>
      <id>operaton</id>
      <properties>
        <engine.group>org.operaton.bpm.springboot</engine.group>
        <engine.starter>operaton-bpm-spring-boot-starter-rest</engine.starter>
        <engine.version>1.0.3</engine.version>
        <engine.name>operaton</engine.name>
      </properties>
    </profile>
  </profiles>

  <dependencies>
    <dependency>
      <groupId>${engine.group}</groupId>
      <artifactId>${engine.starter}</artifactId>
      <version>${engine.version}</version>
      <!-- Engines.java starts no Spring context. -->
      <exclusions>
        <exclusion><groupId>org.glassfish.jersey.ext</groupId><artifactId>*</artifactId></exclusion>
        <exclusion><groupId>org.glassfish.jersey.media</groupId><artifactId>*</artifactId></exclusion>
        <exclusion><groupId>org.springframework</groupId><artifactId>*</artifactId></exclusion>
        <exclusion><groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter</artifactId></exclusion>
        <exclusion><groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter-json</artifactId></exclusion>
        <exclusion><groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter-validation</artifactId></exclusion>
      </exclusions>
    </dependency>
    <!-- What Camunda's distributions add to the engine, in their versions: JSON variables and script languages. -->
    <dependency>
      <groupId>org.${engine.name}.bpm</groupId>
      <artifactId>${engine.name}-engine-plugin-spin</artifactId>
      <version>${engine.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.groovy</groupId>
      <artifactId>groovy-jsr223</artifactId>
      <version>4.0.22</version>
    </dependency>
    <dependency>
      <groupId>org.graalvm.js</groupId>
      <artifactId>js</artifactId>
      <version>21.3.12</version>
    </dependency>
    <dependency>
      <groupId>org.graalvm.js</groupId>
      <artifactId>js-scriptengine</artifactId>
      <version>21.3.12</version>
    </dependency>
    <dependency>
      <groupId>org.glassfish.jersey.inject</groupId>
      <artifactId>jersey-hk2</artifactId>
      <version>3.1.11</version>
    </dependency>
    <dependency>
      <groupId>org.springframework</groupId>
      <artifactId>spring-beans</artifactId>
      <version>6.2.10</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <version>1.7.36</version>
    </dependency>
    <dependency>
      <groupId>com.h2database</groupId>
      <artifactId>h2</artifactId>
      <version>2.3.232</version>
    </dependency>
  </dependencies>
</project>
