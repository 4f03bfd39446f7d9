from ui.shell import show_page

show_page("learn")
