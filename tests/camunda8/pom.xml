<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>unbraid</groupId>
  <artifactId>camunda8-validators</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <description>
    The libraries that Validators.java runs on. These parts of Camunda 8 are under the Apache
    licence. Its engine is not open source: add neither that, nor a library that embeds it.
  </description>

  <properties>
    <model.version>8.10.0</model.version>
  </properties>

  <profiles>
    <profile>
      <id>oldest</id>
      <properties>
        <model.version>8.6.39</model.version>
      </properties>
    </profile>
  </profiles>

  <dependencies>
    <dependency>
      <groupId>io.camunda</groupId>
      <artifactId>zeebe-bpmn-model</artifactId>
      <version>${model.version}</version>
    </dependency>
    <dependency>
      <groupId>org.camunda.feel</groupId>
      <artifactId>feel-engine</artifactId>
      <version>1.21.0</version>
    </dependency>
    <dependency>
      <groupId>org.camunda.bpm.extension.dmn.scala</groupId>
      <artifactId>dmn-engine</artifactId>
      <version>1.12.2</version>
    </dependency>
  </dependencies>
</project>
