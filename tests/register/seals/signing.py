"""Certificates made on the spot, and files signed with them as a professional's own tools would."""

import asyncio
import io
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

from asn1crypto import keys
from asn1crypto import x509 as asn1
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives import serialization as forms
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs7, pkcs12
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko_certvalidator.registry import SimpleCertificateStore

PASSWORD = "parola d'ordine è"


def apart(coroutine):
    """Browser tests leave an event loop running in the main thread."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


class Person:
    def __init__(self, name, issuer=None, days=(-9, 365), is_authority=False, signs=True, key=None):
        self.key, self.issuer = key or ec.generate_private_key(ec.SECP256R1()), issuer
        self.name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
        first, last = (datetime.now(UTC) + timedelta(days=day) for day in days)
        by, serial = issuer or self, x509.random_serial_number()
        builder = x509.CertificateBuilder(by.name, self.name, self.key.public_key(), serial, first, last)
        usage = x509.KeyUsage(False, signs, not signs, False, False, is_authority, False, False, False)
        builder = builder.add_extension(usage, True).add_extension(x509.BasicConstraints(is_authority, None), True)
        self.certificate = builder.sign(by.key, hashes.SHA256())
        self.pem = self.certificate.public_bytes(forms.Encoding.PEM).decode()
        self.asn1 = asn1.Certificate.load(self.certificate.public_bytes(forms.Encoding.DER))
        self.der_key = self.key.private_bytes(forms.Encoding.DER, forms.PrivateFormat.PKCS8, forms.NoEncryption())
        self.asn1_key = keys.PrivateKeyInfo.load(self.der_key)

    def p12(self, with_key=True):
        issuers, lock = [self.issuer.certificate] if self.issuer else None, forms.BestAvailableEncryption
        key = self.key if with_key else None
        return pkcs12.serialize_key_and_certificates(b"k", key, self.certificate, issuers, lock(PASSWORD.encode()))

    def pades(self, pdf, box=None):
        signer = signers.SimpleSigner(self.asn1, self.asn1_key, SimpleCertificateStore())
        name = f"Firma{len(pdf)}"
        about = signers.PdfSignatureMetadata(name, subfilter=fields.SigSeedSubFilter.PADES)
        signing = signers.PdfSigner(about, signer, new_field_spec=fields.SigFieldSpec(name, box=box))
        return apart(signing.async_sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)))).getvalue()


def p7m(content, *people, options=()):
    builder = pkcs7.PKCS7SignatureBuilder().set_data(content)
    for person in people:
        builder = builder.add_signer(person.certificate, person.key, hashes.SHA256())
    return builder.sign(forms.Encoding.DER, [pkcs7.PKCS7Options.Binary, *options])


def appended(pdf, what):
    """The PDF with an update that gives its first page other `content`, or a `note`."""
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    reference, _resources = writer.find_page_for_modification(0)
    if what == "content":
        reference.get_object()["/Contents"] = writer.add_object(generic.StreamObject(stream_data=b"0 0 99 99 re f"))
        writer.mark_update(reference)
    else:
        box = generic.ArrayObject(map(generic.NumberObject, (0, 0, 50, 50)))
        note = generic.DictionaryObject({"/Subtype": generic.NameObject("/FreeText"), "/Rect": box})
        writer.register_annotation(reference, writer.add_object(note))
    writer.write(out := io.BytesIO())
    return out.getvalue()
