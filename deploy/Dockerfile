# Build from the repository's root: docker build -f deploy/Dockerfile -t chub .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json .editorconfig Directory.Build.props Directory.Packages.props ./
COPY src src
COPY examples examples
RUN dotnet publish src/Client -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
USER 1654
ENTRYPOINT ["/app/chub"]
