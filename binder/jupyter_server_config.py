# This file is read after the host's own settings. It adds to them, and leaves the ending of idle
# kernels to the host.
c = get_config()  # noqa: F821
c.ServerApp.tornado_settings.update(
    {"mathjax_config": None, "mathjax_url": None, "websocket_max_message_size": 256 * 2**20}
)
