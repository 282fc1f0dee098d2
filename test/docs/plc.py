"""A PLC on loopback. It prints its port, and then the registers of each write as a JSON line."""

import asyncio
import json

from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

WRITE_REGISTERS = 16


def print_writes(is_sending, pdu):
    if not is_sending and pdu.function_code == WRITE_REGISTERS:
        print(json.dumps([pdu.address, *pdu.registers]), flush=True)
    return pdu


async def serve():
    registers = SimData(0, values=[1, 0, 0, 0], datatype=DataType.REGISTERS)
    device = SimDevice(id=1, simdata=[registers])
    server = ModbusTcpServer(device, address=("127.0.0.1", 0), trace_pdu=print_writes)
    await server.serve_forever(background=True)
    print(server.transport.sockets[0].getsockname()[1], flush=True)
    await asyncio.Event().wait()


asyncio.run(serve())
