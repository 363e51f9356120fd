/** Conversions between bytes and text. */
import { DatabaseError } from '../../errors.ts';
import { hexByte } from '../../types/format.ts';
import { toBytes } from '../../vector/values.ts';
import { scalar } from '../define.ts';
import type { ScalarFunction } from '../function.ts';
import { type Digest, md5, sha1, sha256 } from './digests.ts';

const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Turns the platform's exception for malformed input into the user's error. */
function decoding<Input, Output>(form: string, decode: (input: Input) => Output): (input: Input) => Output {
  return (input) => {
    try {
      return decode(input);
    } catch (cause) {
      throw new DatabaseError('invalidEncoding', `The value is not valid ${form}`, { cause });
    }
  };
}

function radix(name: string, base: number, description: string, result: string): ScalarFunction {
  const digits = (value: number | bigint): string => value.toString(base).toUpperCase();
  const width = digits(255).length;
  return scalar({
    name,
    signatures: ['VARCHAR → VARCHAR', 'BLOB → VARCHAR', 'BIGINT → VARCHAR', 'HUGEINT → VARCHAR'],
    description,
    example: [`${name.split(',')[0]}(10)`, result],
    total: true,
    prepare:
      ({ parameters: [{ kind }] }) =>
      (value: string | Uint8Array | bigint) =>
        typeof value === 'bigint'
          ? digits(BigInt.asUintN(kind === 'bigint' ? 64 : 128, value))
          : Array.from(toBytes(value), (byte) => digits(byte).padStart(width, '0')).join(''),
  });
}

function digest(name: string, title: string, start: string, create: () => Digest): ScalarFunction {
  return scalar({
    name,
    signatures: ['VARCHAR → VARCHAR', 'BLOB → VARCHAR'],
    description: `The ${title} digest in hexadecimal.`,
    example: [`left(${name}('a'), 8)`, start],
    total: true,
    prepare() {
      const compute = create();
      return (value: string | Uint8Array) => compute(toBytes(value));
    },
  });
}

export const ENCODING_FUNCTIONS = [
  scalar({
    name: 'encode',
    signatures: ['VARCHAR → BLOB'],
    description: 'The UTF-8 bytes of a text.',
    example: ["encode('ü')", '\\xC3\\xBC'],
    total: true,
    apply: toBytes,
  }),
  scalar({
    name: 'decode',
    signatures: ['BLOB → VARCHAR'],
    description: 'The text of UTF-8 bytes.',
    example: ["decode('\\xC3\\xBC'::BLOB)", 'ü'],
    apply: decoding('UTF-8', (bytes: Uint8Array) => strictDecoder.decode(bytes)),
  }),
  radix('hex, to_hex', 16, 'Bytes or an integer in hexadecimal.', 'A'),
  radix('bin, to_binary', 2, 'Bytes or an integer in binary.', '1010'),
  scalar({
    name: 'unhex, from_hex',
    signatures: ['VARCHAR → BLOB'],
    description: 'The bytes of hexadecimal digits.',
    example: ["unhex('4142')", 'AB'],
    apply(text: string) {
      if (/[^\da-f]/i.test(text)) throw new DatabaseError('invalidEncoding', 'The value is not valid hexadecimal');
      return Uint8Array.from((text.length % 2 ? `0${text}` : text).match(/../g) ?? [], (pair) => Number(`0x${pair}`));
    },
  }),
  scalar({
    name: 'to_base64, base64',
    signatures: ['BLOB → VARCHAR'],
    description: 'Bytes in Base64.',
    example: ["to_base64('AB'::BLOB)", 'QUI='],
    total: true,
    apply: (bytes: Uint8Array) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')),
  }),
  scalar({
    name: 'from_base64',
    signatures: ['VARCHAR → BLOB'],
    description: 'The bytes of Base64.',
    example: ["from_base64('QUI=')", 'AB'],
    apply: decoding('Base64', (text: string) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0))),
  }),
  scalar({
    name: 'url_encode',
    signatures: ['VARCHAR → VARCHAR'],
    description: 'Escapes a text for use in a URL.',
    example: ["url_encode('a b')", 'a%20b'],
    total: true,
    apply: (text: string) =>
      encodeURIComponent(text).replace(/[!'()*]/g, (character) => `%${hexByte(character.charCodeAt(0))}`),
  }),
  scalar({
    name: 'url_decode',
    signatures: ['VARCHAR → VARCHAR'],
    description: 'Undoes the escapes of a URL.',
    example: ["url_decode('a%20b')", 'a b'],
    apply: decoding('UTF-8', (text: string) =>
      text.replace(/(%[\da-f]{2})+/gi, (escapes) => decodeURIComponent(escapes)),
    ),
  }),
  digest('md5', 'MD5', '0cc175b9', md5),
  digest('sha1', 'SHA-1', '86f7e437', sha1),
  digest('sha256', 'SHA-256', 'ca978112', sha256),
];
