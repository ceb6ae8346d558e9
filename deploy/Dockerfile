# From the top of the repository: docker build -f deploy/Dockerfile -t simgrid .
FROM ubuntu:24.04 AS build
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates dotnet-sdk-10.0 git
WORKDIR /source
# With .git, so that the build names its commit: workers and clients of different builds refuse each other.
COPY . .
RUN dotnet publish src/SimGrid.Cli -c Release --use-current-runtime -p:PublishReadyToRun=true -o /opt/simgrid

FROM ubuntu:24.04
# For scripts, add their interpreters and libraries: --build-arg PACKAGES="r-base-core r-cran-lme4 python3-pandas"
ARG PACKAGES=""
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends aspnetcore-runtime-10.0 $PACKAGES \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o 1000 /tls
COPY --from=build /opt/simgrid /opt/simgrid
ENV PATH=/opt/simgrid:$PATH
USER 1000
ENTRYPOINT ["simgrid"]
