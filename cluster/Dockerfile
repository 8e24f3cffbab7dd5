# The image for rayjob.yaml. From the project's root:
#
#     docker build -f cluster/Dockerfile --build-arg EXPERIMENT=my-folder -t portfolio:0.1.0 .
#
# EXPERIMENT is the folder with the config, its instances and its plug-ins. It becomes /experiment.
FROM python:3.11-slim

# KubeRay's probes call wget.
# hadolint ignore=DL3008
RUN apt-get update && apt-get install -y --no-install-recommends wget && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml README.md /source/
COPY portfolio /source/portfolio
COPY solver_core /source/solver_core
RUN pip install --no-cache-dir /source && useradd --create-home --uid 1000 solver

ARG EXPERIMENT=configs/examples
COPY ${EXPERIMENT} /experiment
ENV PORTFOLIO_DATA=/experiment/data
USER 1000
WORKDIR /experiment
