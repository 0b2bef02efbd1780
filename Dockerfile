FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn --batch-mode --quiet -Dquick -Dmaven.test.skip=true package

FROM eclipse-temurin:17-jre
RUN useradd --system usher && install -d -o usher -m 0700 /data
COPY --from=build /src/target/usher.jar /usher.jar
USER usher
ENV USHER_HOST=0.0.0.0 USHER_DATA_DIR=/data
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["java", "-jar", "/usher.jar"]
CMD ["serve"]
