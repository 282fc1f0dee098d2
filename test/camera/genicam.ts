// A description for Aravis's fake camera with what real ones have and its own lacks: both edges of a
// trigger, a switch for the frame rate, a gain below 0, and a YCbCr format.

const register = (name: string, address: number, more = "", sign = "Unsigned") =>
  `<IntReg Name="${name}"><Address>${address}</Address>${more}<Length>4</Length>
  <AccessMode>RW</AccessMode><pPort>Device</pPort><Cachable>NoCache</Cachable>
  <Sign>${sign}</Sign><Endianess>BigEndian</Endianess></IntReg>`;

const stored = (type: string, name: string, body: string, address: number, index = "") =>
  `<${type} Name="${name}">${body}<pValue>${name}Register</pValue></${type}>
  ${register(`${name}Register`, address, index)}`;

const integer = (name: string, address: number, min: number, max: number) =>
  stored("Integer", name, `<Min>${min}</Min><Max>${max}</Max>`, address);

const command = (name: string, address: number, value: number, index = "") =>
  stored("Command", name, `<CommandValue>${value}</CommandValue>`, address, index);

function choice(name: string, address: number, values: Record<string, number>, index = "") {
  const entries = Object.entries(values).map(
    ([entry, value]) => `<EnumEntry Name="${entry}"><Value>${value}</Value></EnumEntry>`,
  );
  return stored("Enumeration", name, entries.join(""), address, index);
}

function float(name: string, address: number, formula: string, limits: string, sign?: string) {
  return `<Float Name="${name}">${limits}<pValue>${name}Converter</pValue></Float>
  <Converter Name="${name}Converter"><FormulaTo>${formula.replace("X", "FROM")}</FormulaTo>
  <FormulaFrom>${formula.replace("X", "TO")}</FormulaFrom><pValue>${name}Register</pValue></Converter>
  ${register(`${name}Register`, address, "", sign)}`;
}

const text = (name: string, address: number) =>
  `<StringReg Name="${name}"><Address>${address}</Address><Length>16</Length>
  <AccessMode>RO</AccessMode><pPort>Device</pPort></StringReg>`;

const PER_TRIGGER = '<pIndex Offset="0x20">TriggerSelectorRegister</pIndex>';
const limits = (min: number, max: number) => `<Min>${min}</Min><Max>${max}</Max>`;

/** With `locksRate`, the frame rate is locked while the frame's trigger is on, as on FLIR's cameras. */
export function genicam({ locksRate = false } = {}): string {
  const lock = locksRate ? "<pIsLocked>FrameTriggerMode</pIsLocked>" : "";
  // Addresses from 0x400 are memory that the fake camera does not use.
  const nodes = [
    text("DeviceVendorName", 0x48),
    text("DeviceModelName", 0x68),
    text("DeviceID", 0xd8),
    integer("Width", 0x100, 2, 2048),
    integer("Height", 0x104, 1, 2048),
    integer("OffsetX", 0x130, 0, 2048),
    integer("OffsetY", 0x134, 0, 2048),
    // The fake camera draws only formats that it knows, so Mono16's bytes stand in for YCbCr.
    choice("PixelFormat", 0x128, { Mono8: 0x01080001, YCbCr422_8: 0x01100007 }),
    choice("AcquisitionMode", 0x12c, { Continuous: 1, SingleFrame: 2 }),
    command("AcquisitionStart", 0x124, 1),
    command("AcquisitionStop", 0x124, 0),
    float("AcquisitionFrameRate", 0x138, "1000000 / X", lock + limits(1, 500)),
    stored("Boolean", "AcquisitionFrameRateEnable", "", 0x400),
    float("ExposureTime", 0x120, "X", limits(10, 1e6)),
    choice("ExposureAuto", 0x404, { Off: 0, Continuous: 1 }),
    float("Gain", 0x408, "X", limits(-6, 24), "Signed"),
    choice("TriggerSelector", 0x40c, { FrameStart: 0, AcquisitionStart: 1, ExposureEnd: 2 }),
    choice("TriggerMode", 0x300, { Off: 0, On: 1 }, PER_TRIGGER),
    choice("TriggerSource", 0x304, { Line0: 0, Software: 1, Line1: 2 }, PER_TRIGGER),
    choice("TriggerActivation", 0x308, { RisingEdge: 0, FallingEdge: 1 }, PER_TRIGGER),
    command("TriggerSoftware", 0x30c, 1, PER_TRIGGER),
    // Its user set has an exposure of 1234.
    command("UserSetLoad", 0x120, 1234),
  ];
  const names = nodes.map((node) => `<pFeature>${/Name="(\w+)"/.exec(node)?.[1]}</pFeature>`);
  return `<?xml version="1.0" encoding="utf-8"?>
  <RegisterDescription ModelName="Fake" VendorName="Aravis" SchemaMajorVersion="1" SchemaMinorVersion="1"
    SchemaSubMinorVersion="0" MajorVersion="1" MinorVersion="0" SubMinorVersion="0">
  <Category Name="Root">${names.join("")}</Category>
  ${nodes.join("\n")}
  ${register("FrameTriggerMode", 0x300)}
  <IntSwissKnife Name="PayloadSize"><pVariable Name="W">Width</pVariable>
  <pVariable Name="H">Height</pVariable><pVariable Name="F">PixelFormatRegister</pVariable>
  <Formula>W * H * ((F / 65536) % 256) / 8</Formula></IntSwissKnife>
  <Port Name="Device"></Port>
  </RegisterDescription>`;
}
