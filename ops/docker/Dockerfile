# Build from the checkout's top folder: docker build -f ops/docker/Dockerfile -t windrow .
FROM maven:3.9-eclipse-temurin-17 AS build
COPY . /src
RUN cd /src && mvn --batch-mode -Dquick -Dmaven.test.skip package --projects clients/jdbc,ops --also-make \
 && mkdir /opt/windrow && tar -xzf ops/target/windrow-*.tar.gz --strip-components=1 -C /opt/windrow

FROM eclipse-temurin:17-jre
COPY --from=build /opt/windrow /opt/windrow
ENV PATH=/opt/windrow/bin:$PATH
RUN windrow warm-up && useradd --uid 10001 --create-home windrow && mkdir /data /shared && chown windrow /data /shared
USER 10001
WORKDIR /shared
EXPOSE 9080 7355
# Away from loopback a node needs WINDROW_ADMIN_TOKEN.
ENTRYPOINT ["windrow"]
CMD ["serve", "--host", "0.0.0.0", "--data-dir", "/data"]
