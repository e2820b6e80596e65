FROM python:3.11-slim-bookworm AS base

FROM base AS build
WORKDIR /source
COPY pyproject.toml requirements.lock README.md LICENSE ./
COPY cli cli
COPY libs libs
COPY services services
RUN python -m venv /opt/stook \
    && /opt/stook/bin/pip install --no-cache-dir -c requirements.lock '.[parquet,s3]'

FROM base
# Debian withdraws a package's old versions, so a pin would break the build.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends git openssh-client \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home stook
COPY --from=build /opt/stook /opt/stook
# A mounted hub belongs to a user of the host, and git refuses another user's repository.
RUN git config --system safe.directory '*'
ENV PATH=/opt/stook/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    STOOK_HOST=0.0.0.0
USER 10001:10001
WORKDIR /hub
EXPOSE 8000
ENTRYPOINT ["stook"]
CMD ["--help"]
