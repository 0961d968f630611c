<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- No parent: an importer would get all the versions that the parent manages, Spring Boot's among them. -->
  <groupId>io.servicewrapper</groupId>
  <artifactId>wrapper-bom</artifactId>
  <version>0.2.0</version>
  <packaging>pom</packaging>
  <name>Service Wrapper BOM</name>
  <description>The versions of Service Wrapper's own modules, and of nothing else.</description>
  <inceptionYear>2026</inceptionYear>
  <licenses>
    <license>
      <name>MIT</name>
      <distribution>repo</distribution>
    </license>
  </licenses>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.servicewrapper</groupId>
        <artifactId>wrapper-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.servicewrapper</groupId>
        <artifactId>wrapper-starter</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.servicewrapper</groupId>
        <artifactId>wrapper-dev</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.servicewrapper</groupId>
        <artifactId>wrapper-gateway</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.servicewrapper</groupId>
        <artifactId>wrapper-sidecar</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-deploy-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <!-- "mvn spotless:apply" at the root fails on a module that does not know the plugin. -->
        <plugin>
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.11.0</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
