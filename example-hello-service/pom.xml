<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.servicewrapper</groupId>
    <artifactId>wrapper-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>example-hello-service</artifactId>
  <name>hello-service</name>
  <description>An example of a service that takes part in workflows.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.servicewrapper</groupId>
      <artifactId>wrapper-starter</artifactId>
    </dependency>
    <dependency>
      <groupId>io.servicewrapper</groupId>
      <artifactId>wrapper-gateway</artifactId>
    </dependency>
    <dependency>
      <groupId>io.servicewrapper</groupId>
      <artifactId>wrapper-dev</artifactId>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-test</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>hello-service</finalName>
    <plugins>
      <plugin>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-maven-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
