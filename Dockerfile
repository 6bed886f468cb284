FROM python:3.12-slim-bookworm AS build
RUN python -m venv /opt/metaboport
WORKDIR /source
COPY requirements.txt .
RUN /opt/metaboport/bin/pip install --no-cache-dir -r requirements.txt
COPY . .
RUN /opt/metaboport/bin/pip install --no-cache-dir --no-deps .

FROM python:3.12-slim-bookworm
# RDKit's drawing module loads these.
RUN apt-get update \
    && apt-get install -y --no-install-recommends libexpat1 libxext6 libxrender1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home metaboport \
    && install -d -o metaboport -m 700 /data
COPY --from=build /opt/metaboport /opt/metaboport
ENV PATH=/opt/metaboport/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    DJANGO_SETTINGS_MODULE=portal.settings \
    METABOPORT_DATA=/data
USER 10001
VOLUME /data
EXPOSE 8000
CMD ["metaboport", "serve", "--host", "0.0.0.0"]
