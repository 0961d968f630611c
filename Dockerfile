FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn --batch-mode --no-transfer-progress -Dquick -DskipTests --projects example-hello-service,wrapper-sidecar --also-make package

# The Alpine image of Java 17 has no build for arm64.
FROM eclipse-temurin:17-jre-noble AS runtime
# A new volume at /data takes this folder's owner.
RUN groupadd --gid 10001 service \
    && useradd --uid 10001 --gid service --create-home --shell /usr/sbin/nologin service \
    && install -d -o service -g service /data
WORKDIR /app
USER 10001
EXPOSE 3000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["wget", "-q", "-O", "/dev/null", "http://127.0.0.1:3000/health"]

FROM runtime AS sidecar
COPY --from=build /src/wrapper-sidecar/target/wrapper-sidecar.jar .
ENV SERVER_PORT=3000
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=75", "-jar", "wrapper-sidecar.jar"]

FROM runtime AS hello-service
COPY --from=build /src/example-hello-service/target/hello-service.jar .
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=75", "-jar", "hello-service.jar"]
