FROM python:3.11-slim-bookworm AS build
RUN apt-get update && apt-get install -y --no-install-recommends gcc libc6-dev libldap2-dev libsasl2-dev
COPY . /source
RUN python -m venv /opt/forex \
    && /opt/forex/bin/pip install --no-cache-dir --constraint /source/constraints.txt '/source[ldap]'

FROM python:3.11-slim-bookworm
RUN apt-get update && apt-get install -y --no-install-recommends libldap-2.5-0 libsasl2-2 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 10001 forex \
    && install -d -o forex -m 700 /data /backups
COPY --from=build /opt/forex /opt/forex
# The compiled kernels are cached where this user may write.
ENV PATH=/opt/forex/bin:$PATH FOREX_DATA_DIR=/data NUMBA_CACHE_DIR=/home/forex/kernels PYTHONUNBUFFERED=1
USER forex
EXPOSE 8000
CMD ["forexweb", "serve", "--host", "0.0.0.0"]
