# One image with both programs, so that the coordinator and its workers always have the same version.
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig Directory.Build.props Directory.Packages.props ./
COPY src src
# For this platform only, which leaves out the native libraries of the others.
RUN dotnet publish src/Coordinator --configuration Release --use-current-runtime --no-self-contained --output /app -p:RunAnalyzers=false

FROM mcr.microsoft.com/dotnet/runtime:10.0
COPY --from=build /app /app
ENV PATH=/app:$PATH
USER 1654:1654
CMD ["vgpencr", "--help"]
