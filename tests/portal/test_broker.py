from concurrent.futures import ThreadPoolExecutor
from queue import Empty

from kombu import Connection


def connect(folder):
    return Connection(transport="portal.broker:FolderTransport", transport_options={"folder": str(folder)})


def test_each_message_reaches_one_reader_whole_while_others_write(tmp_path):
    def exchange(writer):
        taken = []
        with connect(tmp_path) as connection:
            channel = connection.default_channel
            for number in range(50):
                channel._put("work", [writer, number, "x" * 20_000])
                try:
                    while True:
                        taken.append(tuple(channel._get("work")[:2]))
                except Empty:
                    pass
        return taken

    with ThreadPoolExecutor(4) as pool:
        taken = [message for part in pool.map(exchange, range(4)) for message in part]
    assert sorted(taken) == [(writer, number) for writer in range(4) for number in range(50)]


def test_a_torn_message_is_passed_over(tmp_path):
    with connect(tmp_path) as connection, connection.SimpleQueue("work") as queue:
        queue.put({"job": 1})
        (tmp_path / "work" / "0-torn.json").write_text('{"bo')
        assert queue.get_nowait().payload == {"job": 1}
