# The image for rayjob.yaml. From the project's root:
#
#     docker build -f cluster/Dockerfile --build-arg EXPERIMENT=my-folder -t portfolio:0.2.0 .
#
# EXPERIMENT is the folder with the config, its instances and its plug-ins. It becomes /experiment.
FROM python:3.11-slim-bookworm

# KubeRay's probes call wget, and `portfolio fetch` calls git.
# hadolint ignore=DL3008
RUN apt-get update && apt-get install -y --no-install-recommends git minizinc wget \
    && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml README.md /source/
COPY portfolio /source/portfolio
COPY solver_core /source/solver_core
# The version of Ray is the one that rayjob.yaml names.
RUN pip install --no-cache-dir "/source[cpsat]" ray==2.61.0 \
    && useradd --create-home --uid 1000 solver \
    && install --directory --owner 1000 --group 1000 /experiment

ARG EXPERIMENT=configs/examples
COPY --chown=1000:1000 ${EXPERIMENT} /experiment
ENV PORTFOLIO_DATA=/experiment/data
USER 1000
WORKDIR /experiment
