# An autoscaling cluster on AWS, for Ray's cluster launcher (it needs boto3). From the project's root:
#
#     image=$(aws ssm get-parameter --region eu-west-1 --query Parameter.Value --output text \
#         --name /aws/service/canonical/ubuntu/server/24.04/stable/current/amd64/hvm/ebs-gp3/ami-id)
#     sed "s/ami-UBUNTU$/$image/" cluster/launcher.yaml >aws.yaml
#     pip wheel --no-deps --wheel-dir dist .
#     ray get-auth-token --generate
#     ray up aws.yaml
#     ray dashboard aws.yaml        # a tunnel to the job server; leave it open
#     portfolio submit experiment.yaml --address http://127.0.0.1:8265
#     ray down aws.yaml
cluster_name: portfolio
max_workers: 16
idle_timeout_minutes: 5

provider:
  type: aws
  region: eu-west-1
  cache_stopped_nodes: false
auth:
  ssh_user: ubuntu

head_node_type: head
available_node_types:
  head:
    resources: {CPU: 0}  # it keeps the journal, and times no run
    node_config:
      InstanceType: m7a.xlarge
      # An id, since the head starts the workers, and the role that Ray gives it may not read SSM parameters.
      ImageId: &ubuntu ami-UBUNTU
      BlockDeviceMappings: &disk
        - {DeviceName: /dev/sda1, Ebs: {VolumeSize: 100}}
  solver:  # a single type, so that all times come from one CPU model
    min_workers: 0
    max_workers: 16
    resources: {CPU: 64}
    node_config:
      InstanceType: c7a.16xlarge
      ImageId: *ubuntu
      BlockDeviceMappings: *disk
      InstanceMarketOptions: {MarketType: spot}  # the runs of a node that is taken away are done again

file_mounts:
  /home/ubuntu/dist: dist
  /home/ubuntu/.ray/auth_token: ~/.ray/auth_token

setup_commands:
  - sudo apt-get update -q && sudo apt-get install -qy python3-venv git minizinc
  # Nodes that start days apart must still get the same Ray.
  - python3 -m venv ~/venv && ~/venv/bin/pip install -q boto3 ray==2.61.0 "$(ls ~/dist/portfolio-*.whl)[cpsat]"
  - ~/venv/bin/pip install -q --force-reinstall --no-deps ~/dist/portfolio-*.whl
  - grep -q venv/bin ~/.bashrc || echo 'export PATH=~/venv/bin:$PATH RAY_AUTH_MODE=token' >> ~/.bashrc

head_start_ray_commands:
  - ray stop
  - >-
    ulimit -n 65536;
    ray start --head --port=6379 --autoscaling-config=~/ray_bootstrap_config.yaml --disable-usage-stats
worker_start_ray_commands:
  - ray stop
  - ulimit -n 65536; ray start --address=$RAY_HEAD_IP:6379
