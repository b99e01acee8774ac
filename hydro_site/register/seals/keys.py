"""The key that an office seals with: its own PKCS#12 file, or one that is made for it."""

import base64
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from hydro_site import installation
from hydro_site.register.accounts.models import Office
from hydro_site.register.seals.models import SealKey

if TYPE_CHECKING:
    from cryptography.fernet import MultiFernet
    from cryptography.x509 import Certificate, Name

__all__ = ["MAX_KILOBYTES", "BadKey", "CannotSeal", "current", "in_use", "install", "opened", "self_issue", "trouble"]

MAX_KILOBYTES = 100
_SELF_ISSUED_FOR = timedelta(days=20 * 365)
_MOST_ITERATIONS = 2_000_000


class CannotSeal(Exception):
    """The office cannot seal now, and so issues nothing. The argument says why, for the user."""


class BadKey(Exception):
    """A PKCS#12 file that cannot be used, with a `message` for the user, who must correct `field`."""

    def __init__(self, message: str, field: str = "file") -> None:
        super().__init__(message)
        self.message, self.field = message, field


def in_use(office: Office) -> SealKey | None:
    return SealKey.objects.filter(office=office, is_current=True).first()


def current(office: Office) -> SealKey:
    """An office that has no key yet is given a self-issued one."""
    if key := in_use(office):
        return key
    key = _self_issued(office, "")
    try:
        with transaction.atomic():
            key.save()
    except IntegrityError:
        return SealKey.objects.get(office=office, is_current=True)
    return key


def self_issue(office: Office, by: str = "") -> SealKey:
    return _put_in_use(_self_issued(office, by))


def install(office: Office, content: bytes, password: str, by: str = "") -> SealKey:
    """Seal with this PKCS#12 file from now on. Neither it nor its password is kept. Raises `BadKey`."""
    private, certificate, issuers = _unpack(content, password)
    try:
        _check(private, certificate)
        key = _row(office, private, [certificate, *issuers], by)
    except ValueError:
        raise BadKey(_("The certificate in this file is damaged.")) from None
    return _put_in_use(key)


def opened(key: SealKey) -> bytes:
    """The private key, in PKCS#8. Raises `CannotSeal`."""
    from cryptography.fernet import InvalidToken

    if key.expires_at <= timezone.now():
        message = _("The certificate of the office's seal expired on %(day)s. Its administrator must replace the key.")
        raise CannotSeal(message % {"day": f"{timezone.localtime(key.expires_at):%d/%m/%Y}"})
    try:
        return _cipher().decrypt(key.secret.encode())
    except InvalidToken:
        raise CannotSeal(
            _("The key of the office's seal cannot be opened. Its administrator must replace it.")
        ) from None


def trouble(key: SealKey) -> str:
    """Why the key cannot seal; empty if it can."""
    try:
        opened(key)
    except CannotSeal as refusal:
        return str(refusal)
    return ""


def _cipher() -> "MultiFernet":
    """The data folder's key opens too: a restore brings it back after the settings were read."""
    from cryptography.fernet import Fernet, MultiFernet

    secrets = filter(None, [settings.SECRET_KEY, installation.stored_secret_key()])
    derived = (salted_hmac("portata.seals", "key", secret, algorithm="sha256").digest() for secret in secrets)
    return MultiFernet([Fernet(base64.urlsafe_b64encode(each)) for each in derived])


def _unpack(content: bytes, password: str) -> tuple[Any, "Certificate", list["Certificate"]]:
    from asn1crypto.pkcs12 import Pfx
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives.serialization.pkcs12 import load_key_and_certificates

    if len(content) > MAX_KILOBYTES * 1024:
        raise BadKey(_("The file is over %(limit)s kB, so it is not a key.") % {"limit": MAX_KILOBYTES})
    try:
        frame = Pfx.load(content)
        is_readable = frame["version"].native == "v3"
        is_readable &= not frame["mac_data"].native or frame["mac_data"]["iterations"].native <= _MOST_ITERATIONS
    except (ValueError, TypeError, KeyError):
        is_readable = False
    if not is_readable:
        raise BadKey(_("This is not a PKCS#12 file (.p12 or .pfx), or it is damaged."))
    try:
        private, certificate, issuers = load_key_and_certificates(content, password.encode() or None)
    except (ValueError, TypeError):
        raise BadKey(_("The password does not open this file."), "password") from None
    except UnsupportedAlgorithm:
        raise BadKey(_("The key must be RSA of at least 2048 bits, or ECDSA of at least 256.")) from None
    if private is None:
        raise BadKey(_("The file holds no private key. Export the certificate again, together with its key."))
    if certificate is None or certificate.public_key() != private.public_key():
        raise BadKey(_("The file holds no certificate for its key."))
    return private, certificate, issuers


def _check(private: Any, certificate: "Certificate") -> None:
    from cryptography import x509
    from cryptography.hazmat.primitives.asymmetric import ec, rsa

    least = 2048 if isinstance(private, rsa.RSAPrivateKey) else 256
    if not isinstance(private, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey) or private.key_size < least:
        raise BadKey(_("The key must be RSA of at least 2048 bits, or ECDSA of at least 256."))
    first, last = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if last <= timezone.now():
        raise BadKey(_("The certificate expired on %(day)s.") % {"day": f"{timezone.localtime(last):%d/%m/%Y}"})
    if first > timezone.now():
        day = f"{timezone.localtime(first):%d/%m/%Y %H:%M}"
        raise BadKey(_("The certificate is not valid before %(day)s.") % {"day": day})
    for usage in (each.value for each in certificate.extensions if isinstance(each.value, x509.KeyUsage)):
        if not (usage.digital_signature or usage.content_commitment):
            raise BadKey(_("The certificate's key usage does not allow signing."))


def _self_issued(office: Office, by: str) -> SealKey:
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes
    from cryptography.hazmat.primitives.asymmetric import ec

    private, now = ec.generate_private_key(ec.SECP256R1()), timezone.now()
    # A common name holds 64 bytes. This one is what PDF readers show, so it too says what the seal is.
    common = f"{office.name.encode()[:40].decode(errors='ignore').strip()} (sigillo autoemesso)"
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, common)])
    signing_only = x509.KeyUsage(True, True, *[False] * 7)
    builder = x509.CertificateBuilder(
        name, name, private.public_key(), x509.random_serial_number(), now - timedelta(days=1), now + _SELF_ISSUED_FOR
    )
    builder = builder.add_extension(signing_only, True).add_extension(x509.BasicConstraints(False, None), True)
    return _row(office, private, [builder.sign(private, hashes.SHA256())], by)


def _words(name: "Name") -> str:
    from cryptography.x509 import NameOID

    common = name.get_attributes_for_oid(NameOID.COMMON_NAME)
    return "".join(filter(str.isprintable, str(common[0].value) if common else name.rfc4514_string()))[:200]


def _row(office: Office, private: Any, certificates: list["Certificate"], by: str) -> SealKey:
    from cryptography.hazmat.primitives.hashes import SHA256
    from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

    own = certificates[0]
    return SealKey(
        office=office,
        fingerprint=own.fingerprint(SHA256()).hex(),
        certificates=b"".join(each.public_bytes(Encoding.PEM) for each in certificates).decode(),
        secret=_cipher().encrypt(private.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())).decode(),
        subject=_words(own.subject),
        issuer=_words(own.issuer),
        is_self_issued=own.subject == own.issuer,
        expires_at=own.not_valid_after_utc,
        added_by=by,
    )


@transaction.atomic
def _put_in_use(key: SealKey) -> SealKey:
    Office.objects.select_for_update(no_key=True).get(pk=key.office_id)
    SealKey.objects.filter(office=key.office_id, is_current=True).update(is_current=False, secret="")
    key.save()
    return key
