"""Guessing the Windows code page of text that is not Unicode.

Each page is scored by the share of the text's letters that its languages would use. General
detectors judge by running prose, and a table has only a few short names to go by.
"""

import re
from collections import Counter
from collections.abc import Callable
from functools import partial

SAMPLE_WORDS = 2000
# Chinese text with this many different characters does not read as Korean syllables throughout.
SURELY_KOREAN = 10

_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff](?:[@-{}-~\x80-\xff]| (?=[\x80-\xff]))*")
_SIGNS = "°µ±²³×·–—‘’“”„«»€£§©®™…½¼¾ºª¿¡№\xa0"
# The letters beyond ASCII of each language. German ones turn up in the names of all Western plants.
_WESTERN = [
    f"äöüßé{letters}"
    for letters in ("àâçèêëîïôùûœ", "áíñóú", "áàâãçêíóôõú", "àèìòù", "åæø", "àçèíïòóú", "åšž")
]
_CENTRAL = ["áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ"]
# Czech, Polish and Hungarian names have these when they are read as Western. Western names do not.
_NOT_WESTERN = re.compile(r"èk|iê(?!n)|ê[bdgkz]|ì(?=[a-z])|õ(?!e)|û(?![trl])|(?<=[aeiou])ø")
# The syllables that make up nearly all Korean text, with those of the shop floor.
_KOREAN = (
    "가각간갈감강개객거건검것게격결경계고곡공과관광교구국군굽권규그극근글금급기긴길김깅깎끝나난날남납내냉"
    "너널넘네년노농능니닝다단달담당대더덕던데도독동되두드득등디딩따라락란래랙랩량러런럴레렉력련렬령로록론"
    "롤료루류률르름리릭린릴림립링마막만말망매머먼메면명모목몰몸무문물미믹민밀밍바박반발밤방배백밴밸버번법"
    "베벤변별병보복본볼봉부분불붙브블비빙빠사삭산살삼삽상새색샌생샤샷서석선설섭성세센셀셈셔션소속손솔송쇄"
    "수순술숫쉬스슬습승시식신실심싱쏘아안알암압액야약양어언업없에엔엠여역연열염영예오온올와완외요용우운울"
    "워원월웰위유육윤율융은음의이익인일임입있자작잔장재저적전절점접정제젝조족종좌주준중증지직진질집징짜차"
    "착참창채처척천철첨청체초총최추축출충취측층치칙칠침칭카칼캐캡커컨컴컷케켓코콘콤쿠크클키킹타탁탄탈태택"
    "탭탱터턴테텐토톱통투튜트특티틸팀팅파판패팩퍼펀펌페편평포폭폴표품풍프플피핀필핑하학한할함합항해핸행향"
    "허헤현형호홀홈화확환활황회획효후훈휠흐히"
)


def likeliest_page(data: bytes) -> tuple[str, str] | None:
    """Return the text and the code page that suits it best, or None if none can decode it."""
    sample = b"\n".join(list(dict.fromkeys(_WORD.findall(data)))[:SAMPLE_WORDS])
    scores = {page: score(sample.decode(page, "replace")) for page, score in _PAGES.items()}
    for page in sorted(scores, key=scores.__getitem__, reverse=True):
        try:
            return data.decode(page), page
        except UnicodeDecodeError:
            continue
    return None


def _share(text: str, is_usual: Callable[[str], bool]) -> float:
    counts = Counter(character for character in text if not character.isascii())
    return sum(n for character, n in counts.items() if is_usual(character)) / (counts.total() or 1)


def _latin(text: str, alphabets: list[str]) -> float:
    # Accents come singly or in pairs, and a sign does not stand inside a word.
    text = re.sub(r"[^\x00-\x7f]{4,}", lambda run: "\ufffd" * len(run[0]), text.lower())
    text = re.sub(r"(?<=[a-z])[±²³µ¼½¾ºª£§©«»¿¡](?=[a-z])|[£³](?=[a-z])", "\ufffd", text)
    signs = _SIGNS + ("ø" if re.search(r"\bø\b", text) else "")
    return max(_share(text, (letters + signs).__contains__) for letters in alphabets)


def _western(text: str) -> float:
    return _latin(_NOT_WESTERN.sub("\ufffd", text), _WESTERN)


def _alphabet(text: str, frequent: str, others: str) -> float:
    """Score a script of its own, whose words have no Latin letters and no capital inside."""
    words = [
        word
        if not re.search("[A-Za-z]", word) and (word[1:] == word[1:].lower() or word.isupper())
        else re.sub(r"[^\x00-\x7f]", "\ufffd", word)
        for word in text.split()
    ]
    text = "".join(words).lower()
    known = _share(text, (frequent + others + "№«»–\xa0").__contains__)
    return 0.7 * known + 0.3 * _share(text, frequent.__contains__)


def _korean(text: str) -> float:
    """Half of all Chinese characters read as Korean syllables, though seldom as usual ones."""
    letters = {character for character in text if not character.isascii()}
    are_syllables = all(
        "가" <= letter <= "힣" and len(letter.encode("euc_kr")) == 2 for letter in letters
    )
    # Chinese has no spaces between its words.
    if are_syllables and (len(letters) >= SURELY_KOREAN or re.search("[가-힣] [가-힣]", text)):
        return 1.0
    return _share(text, _KOREAN.__contains__)


def _ideographs(text: str, standard: str, usual: list[range]) -> float:
    """Score by the first bytes that a national standard gives its everyday characters."""

    def is_usual(character: str) -> bool:
        code = character.encode(standard, "ignore")
        return len(code) == 2 and any(code[0] in first_bytes for first_bytes in usual)

    # Two bytes of any kind often make some character, so a full score here proves less.
    return 0.85 * _share(text, is_usual)


# On a tie the earlier wins.
_PAGES: dict[str, Callable[[str], float]] = {
    "cp1252": _western,
    "cp1250": partial(_latin, alphabets=_CENTRAL),
    "cp1254": partial(_latin, alphabets=["âçğıîöşûüi̇"]),
    "cp1257": partial(_latin, alphabets=["ąčęėįšųūž", "āčēģīķļņšūž"]),
    "cp1251": partial(_alphabet, frequent="оеаинтсрвлкмдпуі", others="яыьгзбчйхжшюцщэфъёїєґ"),
    "cp1253": partial(_alphabet, frequent="αοιετσνηυρπκμλςάέίόή", others="ωδγχθφβξζψύώϊϋ"),
    "cp949": _korean,
    "cp936": partial(_ideographs, standard="gb2312", usual=[range(0xA1, 0xA4), range(0xB0, 0xD8)]),
    "cp932": partial(_ideographs, standard="shift_jis", usual=[range(0x81, 0x99)]),
    "cp950": partial(_ideographs, standard="big5", usual=[range(0xA1, 0xC7)]),
}
