"""Colours, signs and the style sheet. A colour is never the only cue: each has a sign or a word beside it."""

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QColor, QFont, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from pkboin.conduct.trial import Action
from pkboin.explain.decision import Status
from pkboin_resources import FOLDER

INK, MUTED, FAINT, RULE = "#1B2733", "#566573", "#74818E", "#D5DCE3"
PAGE, PAPER, STRIPE, BAR = "#F1F4F7", "#FFFFFF", "#F4F7FA", "#A9B6C2"
BLUE, TEAL, ORANGE, RED, AMBER, PURPLE = "#0B62A4", "#0F7B6C", "#B45309", "#B42318", "#7A5200", "#6B3FA0"
TINTS = {
    BLUE: "#E3EFF9",
    TEAL: "#E1F3F0",
    ORANGE: "#FCEBDB",
    RED: "#FBE7E5",
    AMBER: "#FFF3CD",
    PURPLE: "#EFE8F8",
    MUTED: "#E9EDF1",
}

ACTION_COLOURS: dict[Action, str] = {
    "start": BLUE,
    "enrol": BLUE,
    "escalate": BLUE,
    "stay": TEAL,
    "deescalate": ORANGE,
    "wait": MUTED,
    "stop": RED,
    "complete": TEAL,
}
STATUS_COLOURS: dict[Status, str] = {"recommended": BLUE, "admissible": TEAL, "open": INK, "eliminated": FAINT}
STATUS_SIGNS: dict[Status, str] = {"recommended": "★", "admissible": "◇", "open": "", "eliminated": "✕"}

_NOTICES = {"info": BLUE, "caution": AMBER, "error": RED, "unreal": PURPLE, "quiet": MUTED}
_STYLE = f"""
QMenuBar, QStatusBar, #header {{ background: {PAPER}; }}
#header {{ border-bottom: 1px solid {RULE}; }}
QStatusBar {{ color: {MUTED}; border-top: 1px solid {RULE}; }}
QStatusBar::item {{ border: none; }}
QToolTip {{ background: {PAPER}; color: {INK}; border: 1px solid {FAINT}; padding: 4px; }}
QFrame[role="panel"] {{ background: {PAPER}; border: 1px solid {RULE}; border-radius: 6px; }}
QLabel[role="display"] {{ font-size: 30px; font-weight: 600; color: {BLUE}; }}
QLabel[role="headline"] {{ font-size: 21px; font-weight: 600; }}
QLabel[role="title"] {{ font-size: 15px; font-weight: 600; }}
QLabel[role="strong"] {{ font-weight: 600; }}
QLabel[role="lead"] {{ font-size: 14px; }}
QLabel[role="muted"] {{ color: {MUTED}; }}
QLabel[role="warning"] {{ color: {AMBER}; }}
QLabel[role="alarm"] {{ color: {RED}; }}
QLabel[role="help"] {{ color: {MUTED}; font-size: 12px; }}
QLabel[role="problem"] {{ color: {RED}; font-size: 12px; font-weight: 600; }}
QPushButton {{ background: {PAPER}; border: 1px solid #B4BFCA; border-radius: 5px; padding: 5px 12px; }}
QPushButton:hover {{ background: {TINTS[BLUE]}; }}
QPushButton:focus {{ border: 2px solid {INK}; padding: 4px 11px; outline: none; }}
QPushButton:disabled {{ color: {FAINT}; background: {STRIPE}; border-color: {RULE}; }}
QPushButton[role="primary"]:enabled {{ background: {BLUE}; color: white; font-weight: 600; }}
QPushButton[role="primary"]:enabled:!focus {{ border-color: {BLUE}; }}
QPushButton[role="primary"]:enabled:hover {{ background: #094F85; }}
QPushButton[role="link"] {{ border: 1px solid transparent; background: none; color: {BLUE}; padding: 1px 3px;
    text-align: left; }}
QPushButton[role="link"]:hover {{ text-decoration: underline; }}
QPushButton[role="link"]:focus {{ border: 1px solid {INK}; padding: 1px 3px; }}
QPushButton[role="link"]:disabled {{ color: {FAINT}; }}
QLineEdit {{ border: 1px solid #B4BFCA; border-radius: 4px; padding: 3px 5px; background: {PAPER}; }}
QLineEdit:focus {{ border-color: {BLUE}; }}
QLineEdit:disabled {{ background: {STRIPE}; }}
QLineEdit[bad="true"] {{ border-color: {RED}; background: {TINTS[RED]}; }}
QTableView QLineEdit, QTableView QAbstractItemView {{ selection-background-color: {BLUE}; }}
QTableView QLineEdit {{ border: 2px solid {BLUE}; border-radius: 0; padding: 0 2px; }}
QComboBox QLineEdit, QAbstractSpinBox QLineEdit {{ border: none; padding: 0; }}
QTabWidget::pane {{ border: 1px solid {RULE}; background: {PAPER}; }}
QTabBar::tab {{ padding: 6px 10px; color: {MUTED}; border: none; border-bottom: 2px solid transparent; }}
QTabBar::tab:hover {{ color: {INK}; }}
QTabBar::tab:selected {{ color: {BLUE}; border-bottom-color: {BLUE}; }}
QTabBar::tab:selected:focus {{ background: {TINTS[BLUE]}; }}
#pages::tab {{ padding: 11px 11px; font-weight: 600; border-bottom-width: 3px; }}
QTableView, QTextBrowser, QListWidget {{ border: 1px solid {RULE}; background: {PAPER}; }}
QTextBrowser[bare="true"] {{ border: none; }}
QTabWidget > QStackedWidget > QTableView, QTabWidget > QStackedWidget > QTextBrowser {{ border: none; }}
QTableView {{ selection-background-color: {PAPER}; gridline-color: {PAPER}; }}
QTableCornerButton::section {{ background: {STRIPE}; border: none; }}
QAbstractScrollArea::corner {{ border: none; }}
QScrollBar {{ background: transparent; border: none; }}
QScrollBar:vertical {{ width: 12px; }}
QScrollBar:horizontal {{ height: 12px; }}
QScrollBar::handle {{ background: #B4BFCA; border-radius: 4px; margin: 2px; }}
QScrollBar::handle:vertical {{ min-height: 28px; }}
QScrollBar::handle:horizontal {{ min-width: 28px; }}
QScrollBar::handle:hover {{ background: {FAINT}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QHeaderView {{ background: {STRIPE}; }}
QHeaderView::section {{ background: {STRIPE}; color: {MUTED}; border: none; border-bottom: 1px solid {RULE};
    padding: 4px 5px; font-size: 12px; font-weight: 600; }}
QScrollArea {{ border: none; background: transparent; }}
QSplitter::handle {{ background: transparent; }}
QProgressBar {{ border: none; background: {RULE}; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {BLUE}; border-radius: 3px; }}
""" + "".join(
    f'QFrame[notice="{kind}"] {{ background: {TINTS[colour]}; border: none; border-left: 4px solid {colour}; }}'
    for kind, colour in _NOTICES.items()
)


def marked(label: str, status: Status) -> str:
    """A dose's label with the sign of its status, as it appears everywhere."""
    return f"{STATUS_SIGNS[status]} {label}".strip()


def apply(app: QApplication) -> None:
    """Fusion with a full palette of our own, so that a dark desktop cannot hide text."""
    app.setStyle("Fusion")
    app.styleHints().setColorScheme(Qt.ColorScheme.Light)
    role, palette = QPalette.ColorRole, QPalette(QColor(PAPER), QColor(PAGE))
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), INK),
        ((role.Base, role.Button, role.ToolTipBase, role.HighlightedText), PAPER),
        ((role.Highlight, role.Link, role.LinkVisited, role.Accent), BLUE),
        ((role.AlternateBase,), STRIPE),
        ((role.PlaceholderText,), FAINT),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(FAINT))
    app.setPalette(palette)
    font = QFont(["Segoe UI", "Helvetica Neue", "Liberation Sans", "Noto Sans", app.font().family()])
    font.setPixelSize(13)
    app.setFont(font)
    app.setStyleSheet(_STYLE)
    app.setWindowIcon(QIcon(str(FOLDER / "icon.png")))
    QLocale.setDefault(QLocale(QLocale.Language.English, QLocale.Country.UnitedStates))
