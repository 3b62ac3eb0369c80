# One image with both programs, so that the coordinator and its workers always have the same version.
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig Directory.Build.props Directory.Packages.props ./
COPY deploy/k8s/base deploy/k8s/base
COPY src src
# Precompiled, as in an archive, since every new pod would otherwise compile the programs again.
RUN dotnet publish src/Coordinator --configuration Release --use-current-runtime --self-contained --output /app \
    -p:PublishProfile=Archive -p:RunAnalyzers=false

FROM mcr.microsoft.com/dotnet/runtime-deps:10.0
COPY --from=build /app /app
ENV PATH=/app:$PATH
USER 1654:1654
CMD ["vgpencr", "--help"]
