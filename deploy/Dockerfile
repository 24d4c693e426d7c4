# From the repository's root: docker build --file deploy/Dockerfile --tag thapal:0.1.0 .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml README.md ./
COPY worker worker
RUN python -m venv /opt/thapal && /opt/thapal/bin/pip install --no-cache-dir ".[desk]"

FROM python:3.11-slim-bookworm
COPY --from=build /opt/thapal /opt/thapal
# For the volume of a desk on SQLite.
RUN install -d -o 10001 -g 10001 -m 700 /var/lib/thapal
# A worker needs to write nothing. Given a writable /tmp, compiled loops and the compiled directory are kept
# there: its processes then share one directory, and a reload is quick.
ENV PATH=/opt/thapal/bin:$PATH \
    NUMBA_CACHE_DIR=/tmp/numba \
    THAPAL_CACHE_DIR=/tmp/thapal \
    THAPAL_METRICS_HOST=0.0.0.0
USER 10001:10001
EXPOSE 9754 9755
HEALTHCHECK --interval=10s --timeout=5s --start-period=120s \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:9754/readyz')"]
ENTRYPOINT ["thapal"]
CMD ["work"]
