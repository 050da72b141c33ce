# Build from the repository's root: docker build -f docker/Dockerfile -t portfolio .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /src
COPY .editorconfig Directory.Build.props Directory.Packages.props global.json README.md ./
COPY core core
COPY grains grains
COPY silo silo
COPY client client
RUN dotnet publish client -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
# A new volume takes the owner of the folder that it is mounted on.
RUN install -d -o $APP_UID /objects
# The base image's own user, which is not root.
USER $APP_UID
WORKDIR /home/app
ENTRYPOINT ["/app/portfolio"]
